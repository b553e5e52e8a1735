/** Shared by the whole worker, for clients and mocks. Assign to a member before the lane starts to change it. */
export const grpcLimits = { messageBytes: 64 * 2 ** 20, streamBytes: 256 * 2 ** 20, streamMessages: 10_000 };
