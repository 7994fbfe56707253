"""From documents and graphs to rules and facts over numbered values."""
