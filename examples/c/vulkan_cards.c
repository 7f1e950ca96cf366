/* The pipeline that draws the scene. No stereo here. */

#include "vulkan_setup.h"

#include "card.frag.h"
#include "card.vert.h"
#include "scene.h"

/* As in card.vert. */
typedef struct {
    float projection[16];
    Card card;
} Constants;

static VkPipelineShaderStageCreateInfo create_stage(const App *app, VkShaderStageFlagBits kind,
                                                    const uint32_t *code, size_t size)
{
    VkShaderModuleCreateInfo module = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
        .codeSize = size,
        .pCode = code,
    };
    VkPipelineShaderStageCreateInfo stage = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage = kind,
        .pName = "main",
    };
    MUST(vkCreateShaderModule(app->device, &module, NULL, &stage.module));
    return stage;
}

void cards_create_pipeline(App *app, VkRenderPass pass,
                           const VkPipelineRenderingCreateInfo *formats)
{
    VkPushConstantRange constants = {VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof(Constants)};
    VkPipelineLayoutCreateInfo layout = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .pushConstantRangeCount = 1,
        .pPushConstantRanges = &constants,
    };
    MUST(vkCreatePipelineLayout(app->device, &layout, NULL, &app->pipeline_layout));

    VkPipelineShaderStageCreateInfo stages[] = {
        create_stage(app, VK_SHADER_STAGE_VERTEX_BIT, card_vert, sizeof card_vert),
        create_stage(app, VK_SHADER_STAGE_FRAGMENT_BIT, card_frag, sizeof card_frag),
    };
    VkDynamicState dynamic[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
    VkGraphicsPipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
        .pNext = formats,
        .stageCount = 2,
        .pStages = stages,
        .pVertexInputState = &(VkPipelineVertexInputStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
        },
        .pInputAssemblyState = &(VkPipelineInputAssemblyStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
            .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
        },
        .pViewportState = &(VkPipelineViewportStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
            .viewportCount = 1,
            .scissorCount = 1,
        },
        .pRasterizationState = &(VkPipelineRasterizationStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
            .lineWidth = 1,
        },
        .pMultisampleState = &(VkPipelineMultisampleStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
            .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT,
        },
        .pDepthStencilState = &(VkPipelineDepthStencilStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
            .depthTestEnable = VK_TRUE,
            .depthWriteEnable = VK_TRUE,
            .depthCompareOp = VK_COMPARE_OP_LESS,
        },
        .pColorBlendState = &(VkPipelineColorBlendStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
            .attachmentCount = 1,
            .pAttachments = &(VkPipelineColorBlendAttachmentState){.colorWriteMask = 0xf},
        },
        .pDynamicState = &(VkPipelineDynamicStateCreateInfo){
            .sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
            .dynamicStateCount = 2,
            .pDynamicStates = dynamic,
        },
        .layout = app->pipeline_layout,
        .renderPass = pass,
    };
    MUST(vkCreateGraphicsPipelines(app->device, VK_NULL_HANDLE, 1, &info, NULL, &app->pipeline));
    for (int i = 0; i < 2; i++) vkDestroyShaderModule(app->device, stages[i].module, NULL);
}

void cards_draw(const App *app, const float projection[16])
{
    Constants constants;
    memcpy(constants.projection, projection, sizeof constants.projection);
    vkCmdBindPipeline(app->commands, VK_PIPELINE_BIND_POINT_GRAPHICS, app->pipeline);
    for (int i = 0; i < CARD_COUNT; i++) {
        constants.card = cards[i];
        vkCmdPushConstants(app->commands, app->pipeline_layout, VK_SHADER_STAGE_VERTEX_BIT, 0,
                           sizeof constants, &constants);
        vkCmdDraw(app->commands, 4, 1, 0, 0);
    }
}
