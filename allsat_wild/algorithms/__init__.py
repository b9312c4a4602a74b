"""The papers' algorithms, one per file, on the vertices 0..n-1. Private: use them by `method=`."""
