@requesting
Feature: Requesting a ride
  A passenger learns the fare before the ride begins.

  Background:
    Given Ana has an account

  @quote
  Scenario: The fare comes from pricing
    Given pricing quotes €18.40
    When Ana requests a 5 km ride in Lisbon
    Then the fare is €18.40
    And no driver is sent to Ana

  @pricing-outage
  Scenario: No ride is booked while pricing is down
    Given pricing is down
    When Ana requests a 5 km ride in Lisbon
    Then the request is refused: "fares are unavailable, try again soon"
    And Ana has no rides

  @one-at-a-time
  Scenario: A passenger has one ride at a time
    When Ana requests a 5 km ride in Lisbon
    And Ana requests a 2 km ride in Lisbon
    Then the request is refused: "you have a ride already"
