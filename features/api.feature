@api
Feature: The API that apps and dispatchers use
  These scenarios need no TypeScript: every step is built in. Pia, Dan and Eva are in environments/fixtures.

  @booking
  Scenario: A booking is priced, stored and announced
    Given I set the header "Authorization" to "Bearer pia-token"
    And "pricing" answers "pricing.v1.Pricing/Quote" with:
      """
      { "fare": 1250 }
      """
    When I send a POST request to "/rides" with:
      """
      { "city": "Lisbon", "pickup": { "x": 0, "y": 0 }, "dropoff": { "x": 3, "y": 4 } }
      """
    Then the response status is 201
    And the response header "Location" is "/rides/{{any uuid as rideId}}"
    And "pricing" received "pricing.v1.Pricing/Quote" matching:
      """
      { "city": "Lisbon", "distanceMetres": 5000 }
      """
    And "ride.requested" receives a message matching:
      """
      { "rideId": "{{rideId}}", "fare": 1250 }
      """
    And the table "rides" contains:
      | id         | passenger_id | fare | status    |
      | {{rideId}} | 1            | 1250 | requested |
    And only the tables "rides" changed

  @telemetry
  Scenario: A position that arrives as an event gets a waiting ride its driver
    Given the table "rides" has the rows:
      | id               | passenger_id | city   | pickup           | dropoff          | fare |
      | {{uuid as ride}} | 1            | Lisbon | {"x": 0, "y": 0} | {"x": 0, "y": 2} | 650  |
    When I publish to "driver.moved":
      """
      { "driverId": 2, "city": "Lisbon", "at": { "x": 1, "y": 1 } }
      """
    Then a call to "rides.v1.Rides/GetRide" with '{"id": "{{ride}}"}' eventually matches:
      """
      { "status": "MATCHED", "driverName": "Eva", "requestedAt": "{{any timestamp}}" }
      """
    And "rides" logs "matched ride {{ride}}"

  @streams
  Scenario: A dispatcher sees the free drivers, nearest first
    When I call "rides.v1.Rides/ReportPositions" with:
      """yaml
      - { driverId: 1, city: Lisbon, at: { x: 5, y: 0 } }
      - { driverId: 2, city: Lisbon, at: { x: 2, y: 0 } }
      """
    Then the response at "$.accepted" is 2
    When I call "rides.v1.Rides/ListFreeDrivers" with:
      """
      { "city": "Lisbon" }
      """
    Then the response matches:
      """
      [{ "driverId": 2 }, { "driverId": 1 }]
      """

  @privacy
  Scenario: A ride is hidden from other passengers
    Given "Pia" sets the header "Authorization" to "Bearer pia-token"
    And "Pia" sends a POST request to "/rides" with:
      """
      { "city": "Lisbon", "pickup": { "x": 0, "y": 0 }, "dropoff": { "x": 0, "y": 1 } }
      """
    And I remember "$.id" as "rideId"
    And the table "passengers" has the rows:
      | name | email           | card     | token     |
      | Rui  | rui@example.com | card-rui | rui-token |
    And "Rui" sets the header "Authorization" to "Bearer rui-token"
    When "Rui" sends a GET request to "/rides/{{rideId}}"
    Then the response status is 404
