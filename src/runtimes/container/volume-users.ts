/** Which entries of a lane mount which of its named volumes. */
export class VolumeUsers {
  readonly #mounted = new Map<string, readonly string[]>();

  set(user: string, volumes: readonly string[]): void {
    this.#mounted.set(user, volumes);
  }

  /** Those that no other entry mounts. */
  privateTo(user: string): string[] {
    const ofOthers = [...this.#mounted].flatMap(([other, volumes]) => (other === user ? [] : volumes));
    return (this.#mounted.get(user) ?? []).filter((volume) => !ofOthers.includes(volume));
  }
}
