"""What runs rules. An engine takes a plan and facts, and decides nothing about meaning."""
