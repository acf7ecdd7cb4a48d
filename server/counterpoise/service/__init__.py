"""The balancing service: its calls, the wire format, the gRPC server and the client."""
