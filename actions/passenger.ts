import { defineAction, defineCondition, Role } from 'coldframe';

export class Passenger extends Role {
  /** Their latest ride, as they last saw it. */
  ride: { id: string; status: string } | undefined;

  get rideId(): string {
    if (!this.ride) throw new Error(`${this.name} has not been given a ride in this scenario.`);
    return this.ride.id;
  }

  get isUnderWay(): boolean {
    return this.ride?.status === 'requested' || this.ride?.status === 'matched';
  }
}

export const signUp = defineAction('sign up', async ({ actor }: Passenger, name: string) => {
  const json = { name, email: `${name.toLowerCase()}@example.com`, card: `card-${name}` };
  const account = (await actor.http().post('/passengers', { json })).expectStatus(201);
  actor.setHeader('Authorization', `Bearer ${account.at<string>('$.token')}`);
});

// An action that may rightly be refused returns its response, for the step or the behaviour to judge.
export const requestRide = defineAction('request a ride', async (passenger: Passenger, city: string, km: number) => {
  const json = { city, pickup: { x: 0, y: 0 }, dropoff: { x: 0, y: km } };
  const response = await passenger.actor.http().post('/rides', { json });
  if (response.status === 201) passenger.ride = response.at('$');
  return response;
});

export const cancelRide = defineAction('cancel a ride', async (passenger: Passenger) => {
  const response = await passenger.actor.http().post(`/rides/${passenger.rideId}/cancel`);
  if (response.status === 200) passenger.ride = response.at('$');
  return response;
});

export const lookAtRide = defineAction('look at a ride', async (passenger: Passenger) => {
  const response = (await passenger.actor.http().get(`/rides/${passenger.rideId}`)).expectStatus(200);
  passenger.ride = response.at('$');
  return response;
});

export const listRides = defineAction('list rides', async ({ actor }: Passenger) =>
  (await actor.http().get('/rides')).expectStatus(200),
);

export const payWith = defineAction('pay with another card', async ({ actor, rideId }: Passenger, card: string) =>
  (await actor.http().post(`/rides/${rideId}/pay`, { json: { card } })).expectStatus(200),
);

export const askForRefund = defineAction('ask for a refund', ({ actor, rideId }: Passenger) =>
  actor.http().post(`/rides/${rideId}/refund`),
);

export const rideBecomes = defineCondition('the ride reaches a status', async (passenger: Passenger, status: string) =>
  (await lookAtRide(passenger)).expect('matches', { status }),
);

/** For a system that nobody resets: no ride of theirs is left waiting for a driver. */
export async function joinAsGuest(passenger: Passenger, name: string): Promise<void> {
  await signUp(passenger, name);
  passenger.scenario.cleanUp(async () => {
    if (passenger.isUnderWay) await cancelRide(passenger);
  });
}
