"""Short messages: training a code of phrases, and coding one message with it."""
