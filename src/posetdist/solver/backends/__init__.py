"""CaDiCaL, CP-SAT, the LP and the native core. No other folder imports those libraries."""
