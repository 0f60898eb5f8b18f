"""Many solves: batches, studies, comparisons and what-ifs."""
