"""A planner's changes to a plan or a table. Each gives a new value, and `evaluate` judges every changed plan."""
