"""An analysis and a change give a new analysis. A change that is refused raises, and alters nothing."""
