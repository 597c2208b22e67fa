export const load = async ({ fetch }) => ({ tasks: await (await fetch('/api/tasks')).json() });
