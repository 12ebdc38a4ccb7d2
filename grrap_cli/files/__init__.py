"""Reading and writing: problems, results, parameters, and other programs' formats."""
