"""One runner for many tasks: in this process, on a pool of workers, or on a Dask cluster."""
