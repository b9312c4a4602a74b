"""The planner and the Python side of the engines. Private: nothing here is a stable interface."""
