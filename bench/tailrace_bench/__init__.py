"""The benchmark of Tailrace. Run it with `bench/run`."""
