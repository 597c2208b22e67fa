/** Some titles choose another of the ways in which handlers answer. */
export default defineEventHandler(async (event) => {
  const { title } = await readBody(event);
  if (title.length < 3) throw createError({ statusCode: 400, message: 'That title is too short' });
  if (title === 'Forbidden')
    throw createError({ statusCode: 403, statusMessage: 'Only the owner may add that' });
  if (readTasks().includes(title))
    throw createError({ statusCode: 422, data: { errors: { title: 'That task is there already' } } });
  addTask(title);
  return { added: title };
});
