"""How a request comes in: strict bodies, roles, idempotency keys and problem documents."""
