"""What any solver runs on: the clock, the state of a run, the search loop and HiGHS."""
