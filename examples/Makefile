# Builds the examples. Run `cargo build --release` first, or name an installed stereon:
#
#     make STEREON_INCLUDE=/usr/local/include STEREON_LIB=/usr/local/lib

STEREON_INCLUDE ?= ../include
STEREON_LIB ?= ../target/release
BUILD ?= ../target/examples
CFLAGS ?= -O2 -Wall -Wextra
CXXFLAGS ?= -O2 -Wall -Wextra

HEADER = $(STEREON_INCLUDE)/stereon.h
STEREON = -I$(STEREON_INCLUDE) -L$(STEREON_LIB) -Wl,-rpath,$(abspath $(STEREON_LIB)) -lstereon
GLUT = -lglut -lGLU -lGL
PROGRAMS = $(addprefix $(BUILD)/,glut_mono glut_stereo glfw vulkan)
SHADERS = $(BUILD)/card.vert.h $(BUILD)/card.frag.h
VULKAN_SOURCES = c/vulkan.c c/vulkan_setup.c c/vulkan_cards.c

.PHONY: all clean

all: $(PROGRAMS)

$(BUILD)/glut_mono: cpp/glut_mono.cpp | $(BUILD)
	$(CXX) $(CXXFLAGS) -o $@ $< $(GLUT)

$(BUILD)/glut_stereo: cpp/glut_stereo.cpp $(HEADER) | $(BUILD)
	$(CXX) $(CXXFLAGS) -o $@ $< $(STEREON) $(GLUT)

$(BUILD)/glfw: c/glfw.c c/scene.h $(HEADER) | $(BUILD)
	$(CC) $(CFLAGS) -o $@ $< $(STEREON) -lglfw -lGL

$(BUILD)/vulkan: $(VULKAN_SOURCES) c/vulkan_setup.h c/scene.h $(SHADERS) $(HEADER)
	$(CC) $(CFLAGS) -I$(BUILD) -o $@ $(VULKAN_SOURCES) $(STEREON) -lglfw -lvulkan

# SPIR-V as a C array, so that the program has no files to find.
$(BUILD)/card.%.h: c/card.% | $(BUILD)
	glslangValidator --quiet -V --vn card_$* -o $@ $<

$(BUILD):
	mkdir -p $@

clean:
	rm -f $(PROGRAMS) $(SHADERS)
