"""Many runs: the runner, SS3OA tuning, comparison, and the reproduction of the paper."""
