const KEY = "autent-console-key";

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** A GET, or with a body a POST. */
export async function request<T>(path: string, body?: object): Promise<T> {
  const key = localStorage.getItem(KEY);
  const response = await fetch(`/console/api/${path}`, {
    method: body ? "POST" : "GET",
    headers: { "content-type": "application/json", "x-console-key": key ?? "" },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(30_000),
  });
  // Another tab signed in meanwhile, and a refusal of the old key must not end that.
  if (response.status === 401 && key !== localStorage.getItem(KEY)) return request(path, body);
  const answer = await response.json();
  if (!response.ok) throw new Refusal(response.status, answer.error.message);
  return answer;
}

export function messageOf(error: unknown): string {
  return error instanceof Refusal ? error.message : "The server can't be reached.";
}

export function hasKey(): boolean {
  return localStorage.getItem(KEY) !== null;
}

export function keepKey(key: string | null): void {
  if (key === null) localStorage.removeItem(KEY);
  else localStorage.setItem(KEY, key);
}
