@cancelling
Feature: Cancelling a ride
  Cancelling is free until a driver is on the way.

  Background:
    Given Ana has an account

  @free-cancellation
  Scenario: Cancelling while waiting is free
    Given Ana requests a 5 km ride in Lisbon
    When Ana cancels the ride
    Then Ana's ride is cancelled
    And Ana is not charged

  @cancellation-fee
  Scenario: Cancelling once a driver is on the way costs a fee
    Given Bruno is driving 1 km from the centre of Lisbon
    And Ana requests a 5 km ride in Lisbon
    And Bruno is sent to pick up Ana
    When Ana cancels the ride
    Then Ana's ride is cancelled
    And Ana is charged €3.00

  @too-late
  Scenario: A finished ride cannot be cancelled
    Given Bruno is driving 1 km from the centre of Lisbon
    And Ana requests a 5 km ride in Lisbon
    And Bruno is sent to pick up Ana
    And Bruno drops Ana off
    When Ana cancels the ride
    Then the request is refused: "the ride is paid"
