"""The version of Germon, which every export records."""

VERSION = "0.2.0"
