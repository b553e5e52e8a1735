mocks: { pricing: null }
queues: null

services:
  orders:
    environment: { PRICING_ADDRESS: null, BROKER_URL: null }
