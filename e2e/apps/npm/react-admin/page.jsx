import jsonServerProvider from 'ra-data-json-server';
import {
  Admin,
  Create,
  DataTable,
  Edit,
  List,
  ReferenceField,
  Resource,
  SimpleForm,
  TextInput,
} from 'react-admin';
import { createRoot } from 'react-dom/client';

const PostList = () => (
  <List>
    <DataTable rowClick="edit">
      <DataTable.Col source="title" />
      <DataTable.Col source="body" />
      <DataTable.Col source="authorId">
        <ReferenceField source="authorId" reference="authors" link={false} />
      </DataTable.Col>
    </DataTable>
  </List>
);

const PostForm = () => (
  <SimpleForm>
    <TextInput source="title" />
    <TextInput source="body" />
  </SimpleForm>
);

const PostEdit = () => (
  <Edit>
    <PostForm />
  </Edit>
);

const PostCreate = () => (
  <Create>
    <PostForm />
  </Create>
);

createRoot(document.getElementById('root')).render(
  <Admin dataProvider={jsonServerProvider('/api')} disableTelemetry>
    <Resource name="posts" list={PostList} edit={PostEdit} create={PostCreate} />
    <Resource name="authors" />
  </Admin>,
);
