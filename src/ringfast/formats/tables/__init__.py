"""From a table to traffic: demand lists, matrices and arc lists."""
