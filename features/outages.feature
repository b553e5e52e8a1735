@outages
Feature: Living through an outage

  @database-outage
  Scenario: The service carries on when its database comes back
    Given Ana has an account
    When the link to "db" is cut
    And Ana requests a 5 km ride in Lisbon
    Then the request is refused: "the database is unavailable"
    When the link to "db" is restored
    And Ana requests a 5 km ride in Lisbon
    Then Ana's ride is requested
    And the table "rides" has 1 row
