// A model viewer in fixed-function OpenGL. The arrow keys turn the model, and Escape quits.
//
//     glut_mono [MODEL.obj]
//     STEREON_MODE=side-by-side glut_stereo [MODEL.obj]
//
// The two programs differ only by an include and three lines.

#include <GL/glut.h>
#include <stereon.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <vector>

struct Vertex {
    GLfloat position[3];
    GLfloat normal[3];
};

static std::vector<Vertex> vertices;
static std::vector<GLuint> indices;
static GLfloat yaw = 0, pitch = 0;
static bool quitting = false;

// Larger triangles weigh more in their corners' normals.
static void add_triangle(GLuint a, GLuint b, GLuint c)
{
    const GLuint corners[3] = {a, b, c};
    const GLfloat *p = vertices[a].position, *q = vertices[b].position, *r = vertices[c].position;
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        GLfloat cross = (q[j] - p[j]) * (r[k] - p[k]) - (q[k] - p[k]) * (r[j] - p[j]);
        for (int corner = 0; corner < 3; corner++) vertices[corners[corner]].normal[i] += cross;
        indices.push_back(corners[i]);
    }
}

static bool load_model(const char *path)
{
    FILE *file = fopen(path, "r");
    if (!file) return false;
    char line[4096];
    while (fgets(line, sizeof line, file)) {
        Vertex vertex = Vertex();
        GLfloat *p = vertex.position;
        if (sscanf(line, "v %f %f %f", &p[0], &p[1], &p[2]) == 3) vertices.push_back(vertex);
        if (line[0] != 'f') continue;
        std::vector<GLuint> face;
        for (char *word = strtok(line + 1, " \t"); word; word = strtok(NULL, " \t")) {
            long count = vertices.size(), number = atol(word);
            long index = number < 0 ? count + number : number - 1;
            if (index >= 0 && index < count) face.push_back(index);
        }
        for (size_t i = 2; i < face.size(); i++) add_triangle(face[0], face[i - 1], face[i]);
    }
    fclose(file);
    return !indices.empty();
}

// Centres the model in the cube from -1 to 1.
static void fit_model()
{
    GLfloat centre[3], reach = 0;
    for (int i = 0; i < 3; i++) {
        GLfloat low = HUGE_VAL, high = -HUGE_VAL;
        for (size_t v = 0; v < vertices.size(); v++) {
            low = std::min(low, vertices[v].position[i]);
            high = std::max(high, vertices[v].position[i]);
        }
        centre[i] = (low + high) / 2;
        reach = std::max(reach, (high - low) / 2);
    }
    for (size_t v = 0; v < vertices.size(); v++)
        for (int i = 0; i < 3; i++)
            vertices[v].position[i] = (vertices[v].position[i] - centre[i]) / reach;
}

static void init_gl()
{
    const GLfloat light[] = {-1, 2, 3, 0}, clay[] = {0.8f, 0.72f, 0.64f, 1};
    glClearColor(0.12f, 0.12f, 0.16f, 1);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_NORMALIZE);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_POSITION, light);
    glMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE, clay);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_NORMAL_ARRAY);
    glVertexPointer(3, GL_FLOAT, sizeof(Vertex), vertices[0].position);
    glNormalPointer(GL_FLOAT, sizeof(Vertex), vertices[0].normal);
}

static void draw_scene()
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    gluLookAt(0, 0, 5, 0, 0, 0, 0, 1, 0);
    glRotatef(pitch, 1, 0, 0);
    glRotatef(yaw, 0, 1, 0);
    glDrawElements(GL_TRIANGLES, indices.size(), GL_UNSIGNED_INT, &indices[0]);
}

static void display()
{
    static stereon_context *stereo = stereon_gl_create(NULL);
    while (stereon_next_view(stereo, NULL)) draw_scene();
    glutSwapBuffers();
    if (quitting) {
        stereon_destroy(stereo);
        exit(EXIT_SUCCESS);
    }
}

static void reshape(int width, int height)
{
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    gluPerspective(45, double(width) / std::max(height, 1), 0.5, 50);
    glMatrixMode(GL_MODELVIEW);
}

static void keyboard(unsigned char key, int, int)
{
    if (key == 27) quitting = true;
    glutPostRedisplay();
}

static void special(int key, int, int)
{
    yaw += 5 * ((key == GLUT_KEY_RIGHT) - (key == GLUT_KEY_LEFT));
    pitch += 5 * ((key == GLUT_KEY_DOWN) - (key == GLUT_KEY_UP));
    glutPostRedisplay();
}

int main(int argc, char **argv)
{
    glutInitWindowSize(800, 600);
    glutInit(&argc, argv);
    const char *path = argc > 1 ? argv[1] : "/usr/share/glmark2/models/bunny.obj";
    if (!load_model(path)) {
        fprintf(stderr, "%s is missing or has no faces. Name an OBJ file.\n", path);
        return EXIT_FAILURE;
    }
    fit_model();

    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
    glutCreateWindow("Model viewer");
    init_gl();
    glutDisplayFunc(display);
    glutReshapeFunc(reshape);
    glutKeyboardFunc(keyboard);
    glutSpecialFunc(special);
    glutMainLoop();
}
