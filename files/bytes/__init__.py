"""The first stage: files, packed or plain, to bytes and text."""
