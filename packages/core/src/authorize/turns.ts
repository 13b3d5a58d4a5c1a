/** Runs `work` after all earlier work that shares one of `keys`. */
export type InTurn = <T>(keys: readonly string[], work: () => Promise<T>) => Promise<T>;

/** A failure fails those that wait behind it, or a long line would wait out one timeout of the store after another. */
export function takingTurns(): InTurn {
  const lastInLine = new Map<string, Promise<unknown>>();
  return async (keys, work) => {
    const turn = Promise.all(keys.map((key) => lastInLine.get(key))).then(work);
    for (const key of keys) lastInLine.set(key, turn);
    try {
      return await turn;
    } finally {
      for (const key of keys) if (lastInLine.get(key) === turn) lastInLine.delete(key);
    }
  };
}
