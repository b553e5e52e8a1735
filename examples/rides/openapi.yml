openapi: 3.0.3
info:
  title: Rides
  version: "1"
security:
  - token: []

paths:
  /health:
    get:
      summary: Tell whether the service is up
      security: []
      responses:
        "200":
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [version]
                properties:
                  version: { type: string }

  /passengers:
    post:
      summary: Sign up a passenger
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name, email, card]
              properties:
                name: { type: string }
                email: { type: string }
                card: { type: string }
      responses:
        "201": { $ref: "#/components/responses/Account" }
        "400": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

  /drivers:
    post:
      summary: Sign up a driver
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [name]
              properties:
                name: { type: string }
      responses:
        "201": { $ref: "#/components/responses/Account" }
        "400": { $ref: "#/components/responses/Refusal" }

  /login:
    post:
      summary: Ask for a link by email
      security: []
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [email]
              properties:
                email: { type: string }
      responses:
        "202": { description: It is on its way if the address has an account. }
        "400": { $ref: "#/components/responses/Refusal" }
    get:
      summary: Follow that link
      security: []
      parameters:
        - { name: token, in: query, required: true, schema: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/Account" }
        "401": { $ref: "#/components/responses/Refusal" }

  /driver/position:
    put:
      summary: Report where the driver is
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [city, at]
              properties:
                city: { type: string }
                at: { $ref: "#/components/schemas/Point" }
      responses:
        "204": { description: Noted. }
        "400": { $ref: "#/components/responses/Refusal" }
        "401": { $ref: "#/components/responses/Refusal" }
    delete:
      summary: Go off duty
      responses:
        "204": { description: Noted. }
        "401": { $ref: "#/components/responses/Refusal" }

  /driver/rides:
    get:
      summary: List the driver's rides
      parameters:
        - $ref: "#/components/parameters/Status"
      responses:
        "200": { $ref: "#/components/responses/Rides" }
        "401": { $ref: "#/components/responses/Refusal" }

  /rides:
    post:
      summary: Request a ride
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [city, pickup, dropoff]
              properties:
                city: { type: string }
                pickup: { $ref: "#/components/schemas/Point" }
                dropoff: { $ref: "#/components/schemas/Point" }
      responses:
        "201":
          description: The ride, priced.
          headers:
            Location: { required: true, schema: { type: string, pattern: ^/rides/ } }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Ride" }
        "400": { $ref: "#/components/responses/Refusal" }
        "401": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }
        "503": { $ref: "#/components/responses/Refusal" }
    get:
      summary: List the passenger's rides
      parameters:
        - $ref: "#/components/parameters/Status"
      responses:
        "200": { $ref: "#/components/responses/Rides" }
        "401": { $ref: "#/components/responses/Refusal" }

  /rides/{id}:
    parameters:
      - $ref: "#/components/parameters/RideId"
    get:
      summary: Look at a ride
      responses:
        "200": { $ref: "#/components/responses/Ride" }
        "401": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }

  /rides/{id}/cancel:
    parameters:
      - $ref: "#/components/parameters/RideId"
    post:
      summary: Cancel a ride
      responses:
        "200": { $ref: "#/components/responses/Ride" }
        "401": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

  /rides/{id}/complete:
    parameters:
      - $ref: "#/components/parameters/RideId"
    post:
      summary: Drop the passenger off
      responses:
        "200": { $ref: "#/components/responses/Ride" }
        "401": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

  /rides/{id}/pay:
    parameters:
      - $ref: "#/components/parameters/RideId"
    post:
      summary: Pay with another card
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [card]
              properties:
                card: { type: string }
      responses:
        "200": { $ref: "#/components/responses/Ride" }
        "400": { $ref: "#/components/responses/Refusal" }
        "401": { $ref: "#/components/responses/Refusal" }
        "402": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }

  /rides/{id}/refund:
    parameters:
      - $ref: "#/components/parameters/RideId"
    post:
      summary: Refund a paid ride
      responses:
        "200": { $ref: "#/components/responses/Ride" }
        "401": { $ref: "#/components/responses/Refusal" }
        "404": { $ref: "#/components/responses/Refusal" }
        "409": { $ref: "#/components/responses/Refusal" }
        "503": { $ref: "#/components/responses/Refusal" }

components:
  securitySchemes:
    token: { type: http, scheme: bearer }

  parameters:
    RideId: { name: id, in: path, required: true, schema: { type: string, format: uuid } }
    Status: { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }

  schemas:
    Point:
      description: Kilometres east and north of the city's centre.
      type: object
      required: [x, y]
      properties:
        x: { type: number }
        y: { type: number }
    Status:
      type: string
      enum: [requested, matched, completed, paid, unpaid, cancelled, refunded]
    Ride:
      type: object
      required: [id, passengerId, driver, city, pickup, dropoff, fare, status, requestedAt]
      properties:
        id: { type: string, format: uuid }
        passengerId: { type: integer }
        driver:
          type: object
          nullable: true
          required: [id, name]
          properties:
            id: { type: integer }
            name: { type: string }
        city: { type: string }
        pickup: { $ref: "#/components/schemas/Point" }
        dropoff: { $ref: "#/components/schemas/Point" }
        fare: { type: integer, minimum: 0, description: In cents. }
        status: { $ref: "#/components/schemas/Status" }
        requestedAt: { type: string, format: date-time }

  responses:
    Account:
      description: The account, with the token that signs it in.
      content:
        application/json:
          schema:
            type: object
            required: [id, name, token]
            properties:
              id: { type: integer }
              name: { type: string }
              token: { type: string }
    Ride:
      description: The ride as it is now.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Ride" }
    Rides:
      description: The rides, oldest first.
      content:
        application/json:
          schema:
            type: object
            required: [items]
            properties:
              items: { type: array, items: { $ref: "#/components/schemas/Ride" } }
    Refusal:
      description: Why the request was turned down.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            properties:
              error: { type: string }
