"""Case folders that the benchmark writes."""
