openapi: 3.1.0
info:
  title: Payments
  description: The part of the payment provider's API that Rides uses.
  version: "1"

paths:
  /charges:
    post:
      summary: Charge a card
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [card, amount, currency, reference]
              additionalProperties: false
              properties:
                card: { type: string, minLength: 1 }
                amount: { $ref: "#/components/schemas/Cents" }
                currency: { type: string, pattern: "^[A-Z]{3}$" }
                reference: { type: string }
      responses:
        "201": { $ref: "#/components/responses/Receipt" }
        "402": { $ref: "#/components/responses/Refusal" }
        5XX: { description: Try again under the same key. }

  /refunds:
    post:
      summary: Give a charge back
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [charge, amount]
              additionalProperties: false
              properties:
                charge: { type: string }
                amount: { $ref: "#/components/schemas/Cents" }
      responses:
        "201": { $ref: "#/components/responses/Receipt" }
        "409": { $ref: "#/components/responses/Refusal" }
        5XX: { description: Try again under the same key. }

components:
  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      required: true
      schema: { type: string, format: uuid }
  schemas:
    Cents: { type: integer, minimum: 1 }
  responses:
    Receipt:
      description: It went through.
      content:
        application/json:
          schema:
            type: object
            required: [id]
            properties:
              id: { type: string }
    Refusal:
      description: It will not go through.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: { enum: [card_declined, card_expired, already_refunded] }
