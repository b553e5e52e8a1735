Feature: Starts the mock, once a run

  Scenario:
    * eval karate.start({ mock: 'classpath:payments.feature', port: parseInt(karate.properties['payments.port']) })
