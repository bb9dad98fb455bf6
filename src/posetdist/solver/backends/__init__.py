"""CaDiCaL, OR-Tools and the native core. No other folder imports those libraries."""
