/** After a 401, Holdfast calls this once for all tabs. If it throws, the user's writes pause until they sign in. */
export async function renewToken({
  headers,
}: {
  headers: Record<string, string>;
}): Promise<Record<string, string>> {
  const response = await fetch('/api/login/renew', { method: 'POST', headers });
  if (!response.ok) throw new Error(`The token was not renewed: ${response.status}.`);
  const { authorization }: { authorization: string } = await response.json();
  return { authorization };
}
