"""What a solve or an inf-sup check returns, and what is computed from that."""
