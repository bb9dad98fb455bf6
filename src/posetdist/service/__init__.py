"""Many questions at once: batches and the HTTP service, both on worker processes."""
