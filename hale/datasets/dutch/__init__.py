"""The Dutch inputs: bundled curves, a folder of tables, or RIVM's raw files."""
