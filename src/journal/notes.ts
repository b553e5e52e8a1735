/** The text of the note that a resource gets when a scenario opts out of its contract. Reports look for it. */
export const CONTRACT_IGNORED = 'has its contract ignored';
