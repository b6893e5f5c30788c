"""What a node keeps and sends: its running totals, and the messages that carry them."""
