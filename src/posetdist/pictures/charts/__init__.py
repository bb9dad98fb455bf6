"""What matplotlib draws. Import these only once `output.check_plot` has found it."""
