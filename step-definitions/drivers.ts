import { Given, Then, When } from '@cucumber/cucumber';
import type { World } from '../support/world.ts';

Given(
  '{word} is driving {int} km from the centre of {word}',
  async function (this: World, name: string, x: number, city: string) {
    const driver = this.scenario.actor(name);
    const account = (await driver.http().post('/drivers', { json: { name } })).expectStatus(201);
    driver.setHeader('Authorization', `Bearer ${account.at<string>('$.token')}`);
    this.driverIds.set(name, account.at<number>('$.id'));
    (await driver.http().put('/driver/position', { json: { city, at: { x, y: 0 } } })).expectStatus(204);
  },
);

When('{word} goes off duty', async function (this: World, name: string) {
  (await this.scenario.actor(name).http().delete('/driver/position')).expectStatus(204);
});

When('{word} drops {word} off', async function (this: World, driver: string, passenger: string) {
  (
    await this.scenario
      .actor(driver)
      .http()
      .post(`/rides/${this.rideOf(passenger)}/complete`)
  ).expectStatus(200);
});

Then('{word} is sent to pick up {word}', async function (this: World, driver: string, passenger: string) {
  const rideId = this.rideOf(passenger);
  await this.scenario.queue().expectMessage('ride.matched', { rideId, driverId: this.driverIds.get(driver) });
  const ride = await this.scenario.grpc().call('rides.v1.Rides/GetRide', { id: rideId });
  ride.expect('matches', { status: 'MATCHED', driverName: driver });
});

Then('no driver is sent to {word}', async function (this: World, passenger: string) {
  const rideId = this.rideOf(passenger);
  await this.scenario.service().expectLog(`no driver for ride ${rideId}`);
  await this.scenario.queue().expectNoMessage('ride.matched', { rideId });
});
