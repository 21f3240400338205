"""Tables of biology by age: where their parts lie, what their headings name, and their numbers."""
