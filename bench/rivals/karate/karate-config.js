// biome-ignore lint/correctness/noUnusedVariables: Karate calls it.
function fn() {
  karate.callSingle('classpath:start-payments.feature');
  return {
    ordersUrl: karate.properties['orders.url'],
    paymentsUrl: `http://127.0.0.1:${karate.properties['payments.port']}`,
  };
}
