export default defineEventHandler(() => ({ version }));
