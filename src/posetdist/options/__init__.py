"""The one declaration of each option. `--help` reads them, so this package loads nothing heavy."""
