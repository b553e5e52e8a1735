@service:rides
Feature: What must work after every deploy
  These also run against staging, which nobody resets. So they use only the service's API, their people and their city
  are theirs alone, and their steps take rides and drivers off the road again.

  Background:
    Given Ana signs up as "{{unique Ana}}"

  @whole-trip
  Scenario: A ride is booked, driven and paid
    Given Bruno signs up to drive as "{{unique Bruno}}"
    And Bruno is on duty in "{{unique Lisbon}}"
    When Ana books a 5 km ride in "{{unique Lisbon}}"
    Then Ana sees Bruno coming
    And a call to "rides.v1.Rides/GetRide" with '{"id": "{{rideId}}"}' eventually matches:
      """
      { "status": "MATCHED", "driverName": "{{unique Bruno}}" }
      """
    When Bruno drops Ana off
    Then Ana's ride is paid

  @second-thoughts @owner:bookings-team
  Scenario: A waiting ride can be cancelled
    Given Ana books a 5 km ride in "{{unique Lisbon}}"
    When Ana cancels the ride
    Then Ana's ride is cancelled
