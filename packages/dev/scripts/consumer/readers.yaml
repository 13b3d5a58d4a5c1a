version: 1
servers:
  box:
    tools:
      file: { action: read, resource: { type: path, arg: text } }
      shell: { resource: { as: shell, arg: text } }
      postgres: { resource: { as: postgres, arg: text } }
      mysql: { resource: { as: mysql, arg: text } }
      email: { action: send, resource: { as: email, arg: text } }
rules:
  - { id: look, effect: allow, actions: [read] }
  - { id: safe, effect: allow, commands: [read-only] }
  - { id: ours, effect: allow, resources: [{ type: email, attributes: { domain: example.com } }] }
  - { id: users, effect: deny, resources: [{ type: table, id: users }] }
