"""A plain job goes in and a plain outcome comes out: in this process, in a worker, or under Wine."""
