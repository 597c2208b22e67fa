/* What SvelteKit sends and answers, for tests. Values are given as devalue's tables. */

export const result = (type: string, status: number, table?: unknown[]) =>
  JSON.stringify({ type, status, data: table && JSON.stringify(table) });

export const remoteResult = (table: unknown[]) =>
  JSON.stringify({ type: 'result', data: JSON.stringify(table) });

/** The page that answers a plain form. `form` and `error` are JavaScript. */
export const startScript = (form: string, error = 'null', before = '') =>
  `<script>\n\t{\n\t\t${before}\n\t\tkit.start(app, element, {\n\t\t\tnode_ids: [0, 2],\n\t\t\tdata: [null,null],\n\t\t\tform: ${form},\n\t\t\terror: ${error}\n\t\t});\n\t}\n</script>`;

export function remoteFormBody(table: unknown[], file = '') {
  const [data, offsets] = [Buffer.from(JSON.stringify(table)), Buffer.from(file && '[0]')];
  const header = Buffer.alloc(7);
  header.writeUInt32LE(data.length, 1);
  header.writeUInt16LE(offsets.length, 5);
  return new Uint8Array(Buffer.concat([header, data, offsets, Buffer.from(file)])).buffer;
}

export const commandBody = (table: unknown[]) =>
  JSON.stringify({ payload: Buffer.from(JSON.stringify(table)).toString('base64url'), refreshes: [] });
