"""`dm-hunt`: the search for the worst instances."""
