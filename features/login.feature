@login
Feature: Signing in without a password
  A passenger gets a link by email, and the link works once.

  @magic-link
  Scenario: The link in the email signs the passenger in, once
    When I send a POST request to "/login" with:
      """
      { "email": "pia@example.com" }
      """
    Then "mail" received an email to "pia@example.com" matching:
      """
      { "subject": "Sign in to Rides", "links": ["https://rides.example/login?token={{any as token}}"] }
      """
    When I send a GET request to "/login?token={{token}}"
    Then the response matches:
      """
      { "name": "Pia", "token": "pia-token" }
      """
    When I send a GET request to "/login?token={{token}}"
    Then the response status is 401

  @unknown-address
  Scenario: An address without an account gets no email, and the caller cannot tell
    When I send a POST request to "/login" with:
      """
      { "email": "nobody@example.com" }
      """
    Then the response status is 202
    And "mail" received no email
