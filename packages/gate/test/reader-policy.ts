/** A policy with each reader. */
export const READERS = `version: 1
servers:
  box:  { tools: { run:   { resource: { as: shell, arg: command } } } }           # cwd: the argument that holds its folder; default root
  db:   { tools: { query: { resource: { as: postgres, arg: sql } } } }            # also mysql, sqlite
  mail: { tools: { send:  [{ action: send, resource: { as: email, arg: "to[]" } },
                           { action: send, resource: { as: email, arg: "cc[]", optional: true } }] } }
  hub:  { tools: { put:   [{ action: write, resource: { type: repo, arg: [owner, repo], ignoreCase: true } },
                           { action: write, resource: { as: remote-path, arg: path } }] } }
rules:
  - { id: safe,  effect: allow, commands: [read-only, npm test, npm run] }
  - { id: push,  effect: ask,   commands: [git push, npm install] }
  - { id: never, effect: deny,  commands: [rm -rf] }
  - { id: look,  effect: allow, actions: [read], resources: [{ type: table }] }
  - { id: users, effect: deny,  resources: [{ type: table, id: users }] }
  - { id: ours,  effect: allow, resources: [{ type: email, attributes: { domain: example.com } }] }
  - { id: rest,  effect: ask,   priority: -1, actions: ["*"] }
`;

/** A rule with a condition, hours and a budget. */
export const REFUNDS = `- id: refunds
  effect: allow
  tools: [refund, credit]
  when: { "args.items[].sku": { not: { contains: gift } } }
  during: { days: [mon, tue, wed, thu, fri], hours: "09:00-18:00", zone: Europe/Berlin }
  limit: { sum: args.amount, max: 500, per: 1d, over: ask }      # over: deny is the default
`;
