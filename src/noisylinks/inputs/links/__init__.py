"""Any layout of links, turned into a sparse matrix. Start at `network.read_network`."""
