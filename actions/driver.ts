import { defineAction, Role } from 'coldframe';

export class Driver extends Role {
  id: number | undefined;
  /** The ride that they have been sent to, once they have looked. */
  jobId: string | undefined;
}

export const signUpToDrive = defineAction('sign up to drive', async (driver: Driver, name: string) => {
  const account = (await driver.actor.http().post('/drivers', { json: { name } })).expectStatus(201);
  driver.actor.setHeader('Authorization', `Bearer ${account.at<string>('$.token')}`);
  driver.id = account.at<number>('$.id');
});

export const reportPosition = defineAction('report a position', async ({ actor }: Driver, city: string, x: number) =>
  (await actor.http().put('/driver/position', { json: { city, at: { x, y: 0 } } })).expectStatus(204),
);

export const goOffDuty = defineAction('go off duty', async ({ actor }: Driver) =>
  (await actor.http().delete('/driver/position')).expectStatus(204),
);

export const lookForJob = defineAction('look for a job', async (driver: Driver) => {
  const rides = (await driver.actor.http().get('/driver/rides?status=matched')).expectStatus(200);
  [driver.jobId] = rides.at<string[]>('$.items[*].id');
});

export const dropOff = defineAction('drop off', (driver: Driver, rideId: string) => {
  driver.jobId = undefined;
  return driver.actor.http().post(`/rides/${rideId}/complete`);
});

/** For a system that nobody resets: they do not stay on duty. */
export async function driveAsGuest(driver: Driver, name: string): Promise<void> {
  await signUpToDrive(driver, name);
  driver.scenario.cleanUp(() => goOffDuty(driver));
}
