// npx coldframe simulate --clients 20 --duration 30s
import { defineBehaviour, type HttpResponse, type SimulatedClient } from 'coldframe';
import { Driver, driveAsGuest, dropOff, lookForJob, reportPosition } from './driver.ts';
import { cancelRide, joinAsGuest, listRides, lookAtRide, Passenger, requestRide } from './passenger.ts';

/** One city for all clients, which nobody outside this simulation is in. */
const cityOf = (client: SimulatedClient): string => client.shared('Lisbon');

/** A passenger may cancel just as the driver drops them off, and one of the two is then refused. */
function expectDoneOrTooLate(response: HttpResponse): void {
  if (response.status !== 409) response.expectStatus(200);
}

const passenger = defineBehaviour({
  name: 'passenger',
  role: Passenger,
  weight: 3,
  start: (me, client) => joinAsGuest(me, client.shared(`Ana${client.number}-`)),
  choices: [
    {
      weight: 4,
      when: (me) => !me.isUnderWay,
      run: async (me, client) => (await requestRide(me, cityOf(client), client.integer(1, 12))).expectStatus(201),
    },
    { weight: 8, when: (me) => me.isUnderWay, run: (me) => lookAtRide(me) },
    { weight: 1, when: (me) => me.isUnderWay, run: async (me) => expectDoneOrTooLate(await cancelRide(me)) },
    { weight: 1, run: (me) => listRides(me) },
  ],
});

const driver = defineBehaviour({
  name: 'driver',
  role: Driver,
  start: (me, client) => driveAsGuest(me, client.shared(`Bruno${client.number}-`)),
  choices: [
    {
      weight: 1,
      when: (me) => !me.jobId,
      run: (me, client) => reportPosition(me, cityOf(client), client.integer(0, 9)),
    },
    { weight: 2, when: (me) => !me.jobId, run: (me) => lookForJob(me) },
    { when: (me) => !!me.jobId, run: async (me) => expectDoneOrTooLate(await dropOff(me, me.jobId ?? '')) },
  ],
});

export const behaviours = [passenger, driver];
export const thresholds = ['errors < 1%'];
