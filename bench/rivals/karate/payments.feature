Feature: The payment provider

  Background:
    * def state = { lastCharge: null }

  Scenario: pathMatches('/charges') && methodIs('post')
    * state.lastCharge = request
    * def responseStatus = 201
    * def response = { id: 'ch_1' }

  Scenario: pathMatches('/last-charge')
    * def response = state.lastCharge
    * state.lastCharge = null
