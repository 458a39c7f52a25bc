"""Why a picture looks wrong, and what a token or an error means."""
