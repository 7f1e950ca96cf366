"""A near sphere above a far one, in VTK's crystal-eyes stereo."""

import vtk

renderer = vtk.vtkRenderer()
for centre in [(0, 2.5, 4), (0, -2.5, -4)]:
    sphere = vtk.vtkSphereSource()
    sphere.SetCenter(centre)
    sphere.SetRadius(1)
    mapper = vtk.vtkPolyDataMapper()
    mapper.SetInputConnection(sphere.GetOutputPort())
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    renderer.AddActor(actor)
renderer.GetActiveCamera().SetPosition(0, 0, 20)
renderer.GetActiveCamera().SetEyeAngle(6)
renderer.ResetCameraClippingRange()

window = vtk.vtkRenderWindow()
window.SetSize(640, 480)
window.StereoCapableWindowOn()
window.SetStereoTypeToCrystalEyes()
window.StereoRenderOn()
window.AddRenderer(renderer)
interactor = vtk.vtkRenderWindowInteractor()
interactor.SetRenderWindow(window)
window.Render()
interactor.Start()
