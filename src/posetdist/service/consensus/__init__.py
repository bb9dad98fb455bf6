"""`consensus`, whose distances run on the shared runner."""
