import { Given, Then, When } from '@cucumber/cucumber';
import { driveAsGuest, dropOff, goOffDuty, reportPosition, signUpToDrive } from '../actions/driver.ts';
import { rideBecomes } from '../actions/passenger.ts';
import type { World } from '../support/world.ts';

Given(
  '{word} is driving {int} km from the centre of {word}',
  async function (this: World, name: string, km: number, city: string) {
    await signUpToDrive(this.driver(name), name);
    await reportPosition(this.driver(name), city, km);
  },
);

Given('{word} signs up to drive as {string}', async function (this: World, name: string, account: string) {
  await driveAsGuest(this.driver(name), this.scenario.fill(account));
});

Given('{word} is on duty in {string}', async function (this: World, name: string, city: string) {
  await reportPosition(this.driver(name), this.scenario.fill(city), 1);
});

When('{word} goes off duty', async function (this: World, name: string) {
  await goOffDuty(this.driver(name));
});

When('{word} drops {word} off', async function (this: World, driver: string, passenger: string) {
  (await dropOff(this.driver(driver), this.passenger(passenger).rideId)).expectStatus(200);
});

Then('{word} is sent to pick up {word}', async function (this: World, driver: string, passenger: string) {
  const { rideId } = this.passenger(passenger);
  await this.scenario.queue().expectMessage('ride.matched', { rideId, driverId: this.driver(driver).id });
  const ride = await this.scenario.grpc().call('rides.v1.Rides/GetRide', { id: rideId });
  ride.expect('matches', { status: 'MATCHED', driverName: driver });
});

// Unlike the step above, this asks only the service's API, and so runs against staging too.
Then('{word} sees {word} coming', async function (this: World, passenger: string, driver: string) {
  const ride = await rideBecomes(this.passenger(passenger), 'matched');
  ride.expect('matches', { driver: { id: this.driver(driver).id } });
  this.scenario.variables.set('rideId', this.passenger(passenger).rideId);
});

Then('no driver is sent to {word}', async function (this: World, passenger: string) {
  const { rideId } = this.passenger(passenger);
  await this.scenario.service().expectLog(`no driver for ride ${rideId}`);
  await this.scenario.queue().expectNoMessage('ride.matched', { rideId });
});
