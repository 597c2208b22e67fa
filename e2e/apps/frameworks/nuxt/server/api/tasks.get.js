export default defineEventHandler(() => ({ version, tasks: readTasks() }));
